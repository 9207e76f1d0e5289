/**
 * The entry point. The packages beneath hold the commands, the configuration and the run directory.
 */
package org.deepsam.jobs;
