(define (problem logistics-3)
  (:domain logistics)
  (:objects
    city1 city2 - city
    port1 port2 - airport
    depot1 depot2 - place
    truck1 truck2 - truck
    plane1 - plane
    parcel1 parcel2 parcel3 - parcel)
  (:init
    (at plane1 port2)
    (part-of port1 city1)
    (part-of depot1 city1)
    (at truck1 depot1)
    (part-of port2 city2)
    (part-of depot2 city2)
    (at truck2 depot2)
    (at parcel1 depot2)
    (at parcel2 depot1)
    (at parcel3 depot2))
  (:goal (and
    (at parcel1 port1)
    (at parcel2 depot2)
    (at parcel3 port2))))
