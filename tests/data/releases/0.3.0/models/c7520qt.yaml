name: C7520QT
note: It is known only as the example reply in the C5522QT's document, so every row is the family's.
extends: generic-monitor
