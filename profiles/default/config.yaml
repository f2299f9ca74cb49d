cores: all
rerun-incomplete: true # a killed rebuild resumes
nolock: true # and finds no stale lock; every file is written atomically
scheduler: greedy
