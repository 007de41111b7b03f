<?xml version="1.0"?>
<!-- The paper's four sets. Copy this file into the folder that holds the .set files. -->
<benchmark tool="contrib.benchexec.tearless_tool" timelimit="20 s" memlimit="2 GB" cpuCores="1">
  <propertyfile>properties/termination.prp</propertyfile>

  <rundefinition name="default"/>
  <rundefinition name="paper">
    <option name="--operator">paper</option>
  </rundefinition>

  <tasks name="termination"><includesfile>termination.set</includesfile></tasks>
  <tasks name="bitprecise"><includesfile>bitprecise.set</includesfile></tasks>
  <tasks name="recursive"><includesfile>recursive.set</includesfile></tasks>
  <tasks name="polybench"><includesfile>polybench.set</includesfile></tasks>
</benchmark>
