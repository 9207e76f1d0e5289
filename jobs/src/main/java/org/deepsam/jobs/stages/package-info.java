/**
 * The stages of a job. Each is named by a fingerprint of its inputs, and reused while they stay the
 * same.
 */
package org.deepsam.jobs.stages;
