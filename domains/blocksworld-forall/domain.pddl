; Blocksworld without "clear" and "arm-empty": quantifiers say both.
(define (domain blocksworld-forall)
  (:requirements :strips :negative-preconditions :universal-preconditions :equality)
  (:predicates (on ?block ?below) (on-table ?block) (holding ?block))

  (:action pickup
    :parameters (?block)
    :precondition (and (on-table ?block)
                       (forall (?x) (not (holding ?x))) (forall (?x) (not (on ?x ?block))))
    :effect (and (holding ?block) (not (on-table ?block))))

  (:action putdown
    :parameters (?block)
    :precondition (holding ?block)
    :effect (and (on-table ?block) (not (holding ?block))))

  (:action unstack
    :parameters (?block ?below)
    :precondition (and (on ?block ?below)
                       (forall (?x) (not (holding ?x))) (forall (?x) (not (on ?x ?block))))
    :effect (and (holding ?block) (not (on ?block ?below))))

  (:action stack
    :parameters (?block ?below)
    :precondition (and (holding ?block) (not (= ?block ?below)) (forall (?x) (not (on ?x ?below))))
    :effect (and (on ?block ?below) (not (holding ?block)))))
