; Towers of Hanoi, told by pegs: a disc moves if no smaller one is at either end.
(define (domain hanoi-by-peg)
  (:requirements :adl)
  (:types disc peg)
  (:predicates (at ?disc - disc ?peg - peg) (smaller ?other ?disc - disc))

  (:action move
    :parameters (?disc - disc ?from ?to - peg)
    :precondition (and (at ?disc ?from)
                       (not (= ?from ?to))
                       (forall (?other - disc)
                         (imply (smaller ?other ?disc)
                                (not (or (at ?other ?from) (at ?other ?to))))))
    :effect (and (at ?disc ?to) (not (at ?disc ?from)))))
