columns: 140
disable:
  - align-assignments
  - align-comments
  - align-trailing-comments
