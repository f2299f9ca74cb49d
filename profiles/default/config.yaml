cores: all
rerun-incomplete: true # a killed rebuild resumes
nolock: true # and finds no stale lock; every file is written atomically
scheduler: greedy
show-failed-logs: true
keep-going: true # a mistake in one variant stops nothing else
# A job is due by its key and its receipt, and never by a date. See workflow/receipts.py.
rerun-triggers: [params, code]
