; Towers of Hanoi, where a move takes time. Its problems are those of hanoi.
(define (domain hanoi)
  (:requirements :typing :durative-actions)
  (:types place - object disc peg - place)
  (:predicates (on ?disc - disc ?place - place)
               (clear ?place - place)
               (fits ?disc - disc ?place - place))

  (:durative-action move
    :parameters (?disc - disc ?from ?to - place)
    :duration (= ?duration 5)
    :condition (and (at start (on ?disc ?from)) (at start (clear ?to))
                    (over all (clear ?disc)) (over all (fits ?disc ?to)))
    :effect (and (at start (not (on ?disc ?from))) (at start (not (clear ?to)))
                 (at end (on ?disc ?to)) (at end (clear ?from)))))
