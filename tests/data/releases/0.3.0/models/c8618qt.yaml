name: C8618QT
extends: c5518qt
