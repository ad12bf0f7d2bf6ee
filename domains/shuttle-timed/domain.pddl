;; The van of shuttle, whose trips take time. Its problems are those of shuttle.
(define (domain shuttle)
  (:requirements :typing :fluents :durative-actions)
  (:types site)
  (:predicates (at ?s - site) (pump ?s - site) (road ?a ?b - site))
  (:functions (stock ?s - site) (aboard) (room) (fuel) (tank))
  (:action load
    :parameters (?s - site)
    :precondition (and (at ?s) (>= (stock ?s) 1) (< (aboard) (room)))
    :effect (and (decrease (stock ?s) 1) (increase (aboard) 1)))
  (:action unload
    :parameters (?s - site)
    :precondition (and (at ?s) (>= (aboard) 1))
    :effect (and (increase (stock ?s) 1) (decrease (aboard) 1)))
  (:durative-action drive
    :parameters (?a ?b - site)
    :duration (= ?duration 30)
    :condition (and (at start (at ?a)) (over all (road ?a ?b)) (at start (>= (fuel) 10)))
    :effect (and (at start (not (at ?a))) (at end (at ?b)) (at end (decrease (fuel) 10))))
  (:durative-action refuel
    :parameters (?s - site)
    :duration (= ?duration 4)
    :condition (and (over all (at ?s)) (over all (pump ?s)))
    :effect (at end (assign (fuel) (tank)))))
