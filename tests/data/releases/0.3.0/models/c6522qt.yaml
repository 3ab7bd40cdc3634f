name: C6522QT
note: >-
  Dell's document was read through the machine transcription in the AI4AV catalog
  (github.com/vesalaasanen/ai4av, ODbL).
extends: c5522qt
answers_to: [Dell C7520QT]  # The name in Dell's own example for this model.
