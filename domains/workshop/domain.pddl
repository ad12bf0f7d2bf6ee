; A workshop has so many hours and so much timber. What should it make?
(define (domain workshop)
  (:requirements :typing :numeric-fluents)
  (:types product)
  (:functions
    (hours) (timber) (profit)
    (made ?p - product) (demand ?p - product)
    (hours-for ?p - product) (timber-for ?p - product) (margin ?p - product))

  (:action make
    :parameters (?p - product)
    :precondition (and (>= (hours) (hours-for ?p))
                       (>= (timber) (timber-for ?p))
                       (< (made ?p) (demand ?p)))
    :effect (and (decrease (hours) (hours-for ?p))
                 (decrease (timber) (timber-for ?p))
                 (increase (made ?p) 1)
                 (increase (profit) (margin ?p)))))
