cores: all
rerun-incomplete: true # a killed rebuild resumes
nolock: true # and finds no stale lock; every file is written atomically
scheduler: greedy
show-failed-logs: true
keep-going: true # a mistake in one variant stops nothing else
# Not `input`: a variant has the papers' scores as inputs in a rebuild, and not when it runs alone.
rerun-triggers: [mtime, params, code]
