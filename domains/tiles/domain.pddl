;; Tiles slide into an empty square next to them, as in the 15-puzzle.
(define (domain tiles)
  (:requirements :strips :typing)
  (:types tile square)
  (:predicates (at ?t - tile ?s - square) (empty ?s - square) (beside ?a ?b - square))
  (:action slide
    :parameters (?t - tile ?from ?to - square)
    :precondition (and (at ?t ?from) (empty ?to) (beside ?from ?to))
    :effect (and (at ?t ?to) (empty ?from) (not (at ?t ?from)) (not (empty ?to)))))
