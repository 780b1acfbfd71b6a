# Exports the model, runs Stopewright and opens the stopes. Untested in Surpac; docs/surpac.md gives the steps.
#
# The export is your own recording, stopewright_export.tcl in the working directory, because it names your model's
# attributes. Without it, the job's CSV is used as it stands.

set sw_form {
  GuidoForm stopewright {
    -label "Stopewright"
    -default_buttons
    GuidoFileBrowserField sw_job {
      -label "Job file"
      -file_mask "*.yaml"
      -extension true
      -format none
      -translate none
      -display_length 40
      -null false
    }
  }
}

proc stopewright_run {job} {
  set program stopewright
  if {[info exists ::env(STOPEWRIGHT)]} {
    set program $::env(STOPEWRIGHT)
  }
  if {[file exists stopewright_export.tcl]} {
    uplevel #0 {source stopewright_export.tcl}
  }
  # A full path cannot pass for an option or a redirection.
  set job [file join [pwd] $job]
  set failed [catch {exec $program run $job -o stopewright_out 2> stopewright.log} outcome]
  set log [open stopewright.log]
  puts [read $log]
  close $log
  puts $outcome
  if {$failed} {
    puts "Stopewright did not finish, so nothing was loaded."
  }
  return [expr {!$failed}]
}

SclCreateGuidoForm sw_handle $sw_form {}
$sw_handle SclRun {}
if {[string equal $_status apply] && [stopewright_run $sw_job]} {
  set status [ SclFunction "RECALL ANY FILE" {
    file="stopewright_out/stopes.dtm"
    mode="openInNewLayer"
  }]
}
