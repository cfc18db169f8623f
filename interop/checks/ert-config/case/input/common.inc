-- Paths start at this file, and
<CONFIG_FILE>
  is still the main one. DEFINE
  <ENDING>
    amp.txt RUNPATH <CONFIG_FILE>.runs/realization-%d/iter-%d OBS_CONFIG amp--obs.txt </CONFIG_FILE></ENDING
  ></CONFIG_FILE
>
