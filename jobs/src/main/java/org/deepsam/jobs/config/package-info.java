/** Turns a configuration into a job that has been checked in full, before any long work starts. */
package org.deepsam.jobs.config;
