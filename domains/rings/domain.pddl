; Chinese rings. A ring can be put on or taken off the bar only while the ring
; before it is on and all earlier ones are off. The first ring is always free.
(define (domain rings)
  (:requirements :adl)
  (:types ring)
  (:predicates (on-bar ?ring - ring)
               (just-before ?other ?ring - ring)
               (well-before ?other ?ring - ring))

  (:action take-off
    :parameters (?ring - ring)
    :precondition (and (on-bar ?ring)
                       (forall (?other - ring)
                         (and (imply (just-before ?other ?ring) (on-bar ?other))
                              (imply (well-before ?other ?ring) (not (on-bar ?other))))))
    :effect (not (on-bar ?ring)))

  (:action put-on
    :parameters (?ring - ring)
    :precondition (and (not (on-bar ?ring))
                       (forall (?other - ring)
                         (and (imply (just-before ?other ?ring) (on-bar ?other))
                              (imply (well-before ?other ?ring) (not (on-bar ?other))))))
    :effect (on-bar ?ring)))
