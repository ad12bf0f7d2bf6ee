; A day out on foot. Each walk costs its minutes.
(define (domain outing)
  (:requirements :typing :adl :action-costs :preferences :constraints)
  (:types place - object sight - place)
  (:predicates (at ?p - place) (path ?a ?b - place))
  (:functions (minutes ?a ?b - place) (total-cost))

  (:action walk
    :parameters (?a ?b - place)
    :precondition (and (at ?a) (path ?a ?b))
    :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (minutes ?a ?b)))))
