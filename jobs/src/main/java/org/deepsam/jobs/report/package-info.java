/** The report: sections made of plain data, and their rendering as one HTML file, CSV and LaTeX. */
package org.deepsam.jobs.report;
