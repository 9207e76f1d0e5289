package org.deepsam.jobs.report;

import java.util.List;

/** A headed part of the report. Everything in it is text or numbers, never markup. */
public record Section(String title, String lead, List<Table> tables, List<Chart> charts) {}
