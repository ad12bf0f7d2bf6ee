; Towers of Hanoi, where a move takes two actions.
(define (domain hanoi-with-hand)
  (:requirements :strips :typing)
  (:types disc peg - place)
  (:predicates (on ?disc - disc ?place - place) (clear ?place - place)
               (fits ?disc - disc ?place - place) (holding ?disc - disc) (hand-empty))

  (:action lift
    :parameters (?disc - disc ?from - place)
    :precondition (and (hand-empty) (clear ?disc) (on ?disc ?from))
    :effect (and (holding ?disc) (clear ?from) (not (hand-empty)) (not (on ?disc ?from))))

  (:action lay
    :parameters (?disc - disc ?to - place)
    :precondition (and (holding ?disc) (clear ?to) (fits ?disc ?to))
    :effect (and (on ?disc ?to) (hand-empty) (not (holding ?disc)) (not (clear ?to)))))
