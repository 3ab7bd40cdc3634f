name: S500
note: >-
  Also for the S500wi.
  Dell's document has the family's frames, but its table wasn't legible, so every row is the family's.
extends: generic-projector
