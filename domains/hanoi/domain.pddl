; Towers of Hanoi. A disc lies on a peg or on a larger disc.
(define (domain hanoi)
  (:requirements :strips :typing)
  (:types place - object disc peg - place)
  (:predicates (on ?disc - disc ?place - place)
               (clear ?place - place)
               (fits ?disc - disc ?place - place))

  (:action move
    :parameters (?disc - disc ?from ?to - place)
    :precondition (and (clear ?disc) (on ?disc ?from) (clear ?to) (fits ?disc ?to))
    :effect (and (on ?disc ?to) (clear ?from) (not (on ?disc ?from)) (not (clear ?to)))))
