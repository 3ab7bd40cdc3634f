name: 1201MP
note: Its replies aren't in what survives of Dell's document, so they are taken to be its siblings'.
extends: 1200mp
