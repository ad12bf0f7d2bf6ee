;; A cube of coloured stickers. The problem says where each turn sends each sticker.
(define (domain cube)
  (:requirements :adl)
  (:types colour place face)
  (:predicates (shows ?p - place ?c - colour) (sends ?f - face ?from ?to - place))
  (:action turn
    :parameters (?f - face)
    :precondition (and)
    :effect (forall (?c - colour ?from ?to - place)
              (when (and (sends ?f ?from ?to) (shows ?from ?c))
                (and (not (shows ?from ?c)) (shows ?to ?c)))))
  (:action turn-back
    :parameters (?f - face)
    :precondition (and)
    :effect (forall (?c - colour ?from ?to - place)
              (when (and (sends ?f ?to ?from) (shows ?from ?c))
                (and (not (shows ?from ?c)) (shows ?to ?c))))))
