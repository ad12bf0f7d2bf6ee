; Robots carry parcels between rooms. Each is due by a deadline, and driving drains the battery.
(define (domain fleet)
  (:requirements :typing :durative-actions :fluents :timed-initial-literals)
  (:types robot room parcel)
  (:predicates (at ?r - robot ?x - room) (empty ?r - robot) (carries ?r - robot ?p - parcel)
               (lies ?p - parcel ?x - room) (wanted ?p - parcel ?x - room) (delivered ?p - parcel)
               (corridor ?x ?y - room) (socket ?x - room))
  (:functions (distance ?x ?y - room) (speed ?r - robot) (battery ?r - robot))

  (:durative-action drive
    :parameters (?r - robot ?from ?to - room)
    :duration (= ?duration (/ (distance ?from ?to) (speed ?r)))
    :condition (and (at start (at ?r ?from)) (over all (corridor ?from ?to))
                    (at start (>= (battery ?r) (distance ?from ?to))))
    :effect (and (at start (not (at ?r ?from))) (at end (at ?r ?to))
                 (at start (decrease (battery ?r) (distance ?from ?to)))))

  (:durative-action pick
    :parameters (?r - robot ?p - parcel ?x - room)
    :duration (= ?duration 2)
    :condition (and (at start (empty ?r)) (at start (lies ?p ?x)) (over all (at ?r ?x)))
    :effect (and (at start (not (empty ?r))) (at start (not (lies ?p ?x))) (at end (carries ?r ?p))))

  (:durative-action deliver
    :parameters (?r - robot ?p - parcel ?x - room)
    :duration (= ?duration 1)
    :condition (and (at start (carries ?r ?p)) (over all (at ?r ?x)) (at end (wanted ?p ?x)))
    :effect (and (at start (not (carries ?r ?p))) (at end (empty ?r)) (at end (delivered ?p))))

  (:durative-action charge
    :parameters (?r - robot ?x - room)
    :duration (= ?duration (/ (- 40 (battery ?r)) 10))
    :condition (and (at start (< (battery ?r) 40)) (over all (at ?r ?x)) (over all (socket ?x)))
    :effect (at end (assign (battery ?r) 40))))
