format: jb-book
root: index
parts:
  - caption: Foundations
    numbered: 1
    chapters:
      - file: foundations/quick_start
      - file: foundations/markov_chains
      - file: foundations/likelihood
      - file: foundations/hmm
      - file: foundations/smoothing
      - file: foundations/counting
      - file: foundations/primitives
      - file: foundations/spectra
      - file: foundations/classifiers
      - file: foundations/assignment
  - caption: "Paper 1: minimum durations"
    numbered: 1
    chapters:
      - file: min_duration/about
      - file: min_duration/trellis
      - file: min_duration/optimal
      - file: min_duration/simulated_runs
      - file: min_duration/long_visits
      - file: min_duration/frame_worth
      - file: min_duration/durations
      - file: min_duration/assignment
  - caption: "Paper 2: wristwatch days"
    numbered: 1
    chapters:
      - file: wristwatch/about
      - file: wristwatch/days
      - file: wristwatch/crf
      - file: wristwatch/subclassing
      - file: wristwatch/real_days
      - file: wristwatch/assignment
  - caption: "Paper 3: learning from a stream"
    numbered: 1
    chapters:
      - file: incremental/about
      - file: incremental/baum_welch
      - file: incremental/change
      - file: incremental/dictionary
      - file: incremental/sbhar
      - file: incremental/robust
      - file: incremental/no_diary
      - file: incremental/assignment
  - caption: "Paper 4: spotting short activities"
    numbered: 1
    chapters:
      - file: spotting/about
      - file: spotting/one_hmm_each
      - file: spotting/selection
      - file: spotting/spotting
      - file: spotting/real_gestures
      - file: spotting/new_wearer
      - file: spotting/live
      - file: spotting/assignment
  - caption: Your turn
    numbered: 1
    chapters:
      - file: own_data/recording
  - caption: Conclusion
    numbered: 1
    chapters:
      - file: benchmark/where_hmms_stand
  - caption: Reference
    chapters:
      - file: reference/scorecard
      - file: reference/teaching
      - file: reference/probability
      - file: reference/notation
      - file: reference/data
      - file: reference/recordings
      - file: reference/diaries
      - file: reference/lar_core
        sections:
          - file: reference/api/hmm
          - file: reference/api/features
          - file: reference/api/metrics
          - file: reference/api/segmenting
          - file: reference/api/discovering
          - file: reference/api/spotting
          - file: reference/api/recordings
      - file: reference/data_generators
      - file: reference/speed
      - file: reference/contributing
      - file: reference/bibliography
      - file: reference/subject_index
