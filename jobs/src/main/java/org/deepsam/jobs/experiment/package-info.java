/**
 * Experiments as the configuration declares them: reading, calibrating, running and reporting
 * scenarios.
 */
package org.deepsam.jobs.experiment;
