; A binary counter. Its one action adds 1: a bit flips if all lower ones are set.
(define (domain counter)
  (:requirements :adl :derived-predicates)
  (:types bit)
  (:predicates (set ?bit - bit) (just-below ?lower ?bit - bit) (carries ?bit - bit))

  (:derived (carries ?bit - bit)
    (forall (?lower - bit)
      (imply (just-below ?lower ?bit) (and (set ?lower) (carries ?lower)))))

  (:action tick
    :effect (forall (?bit - bit)
              (and (when (and (carries ?bit) (set ?bit)) (not (set ?bit)))
                   (when (and (carries ?bit) (not (set ?bit))) (set ?bit))))))
