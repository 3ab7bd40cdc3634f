name: C8621QT
note: Dell's document has the family's frames, but its table wasn't legible, so every row is the family's.
extends: generic-monitor
lan: true
