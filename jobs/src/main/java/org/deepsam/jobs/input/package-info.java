/**
 * Reads the files that users supply, as people and spreadsheets save them. What is ambiguous is
 * refused with its cause.
 */
package org.deepsam.jobs.input;
