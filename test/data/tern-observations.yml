# Made-up measurements for Tern.
smry:
  - key: FPR
    observations:
      - { date: 2020-07-01, value: 266, error: 8 }
      - { date: 2021-07-01, value: 301, error: 8 }
      - { date: 2022-07-01, value: 289, error: 8 }
      - { date: 2023-07-01, value: 299, error: 8 }
  - key: FOPT
    observations:
      - { date: 2022-01-01, value: 1900000, error: 100000 }
      - { date: 2024-01-01, value: 3400000, error: 170000 }
  - key: WWCT:OP_1
    observations:
      - { date: 2022-01-01, value: 0.5, error: 0.08 }
      - { date: 2023-01-01, value: 0.75, error: 0.08 }
