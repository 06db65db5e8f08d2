package main

// soundDoubtful holds the doubtful files of the corpus in which nothing is wrong.
var soundDoubtful = map[string]string{
	"scstudio/membership/absolut_time_bmsc02_1.mpr": "[@4, @5] is an absolute interval, and the rest is plain",
}

// differences holds the verdicts that differ from the corpus's table, by file and column.
var differences = map[string]string{
	"scstudio/montecarlo/test_cycle_bmsc.mpr acyclic": "both ends of Response name their own instance, so they are no message, and close no cycle",
}

// notRunnable holds the good files that are no MSG, with the code of the diagnostic that says why.
var notRunnable = map[string]string{
	"msc-editor/07_con_setup.mpr":         "undefined-chart",
	"msc-editor/14_TSD.mpr":               "unenforced-order",
	"msc-editor/21_HMSC_setup_attach.mpr": "undefined-chart",
	"msc-editor/22_HMSC_setup_loop.mpr":   "undefined-chart",
	"msc-editor/hmsc2.mpr":                "undefined-chart",
	"msc-editor/msc_all_ttcn.mpr":         "undefined-chart",
	"msc2gen/element_kinds.f644aca.msc":   "undefined-chart",
	"msc2gen/element_kinds.msc":           "undefined-chart",
}
