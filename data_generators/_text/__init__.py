"""What recordings and diaries share: text files, and the spellings of dates and times."""
