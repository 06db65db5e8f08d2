package main

var soundDoubtful = map[string]string{}
var differences = map[string]string{}
var notRunnable = map[string]string{}
