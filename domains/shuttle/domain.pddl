;; A van carries crates between sites, and needs fuel to drive.
(define (domain shuttle)
  (:requirements :typing :fluents)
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
  (:action drive
    :parameters (?a ?b - site)
    :precondition (and (at ?a) (road ?a ?b) (>= (fuel) 10))
    :effect (and (not (at ?a)) (at ?b) (decrease (fuel) 10)))
  (:action refuel
    :parameters (?s - site)
    :precondition (and (at ?s) (pump ?s))
    :effect (and (assign (fuel) (tank)))))
