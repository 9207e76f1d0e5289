/**
 * What the commands do: a session for a job and its run, and its counterpart for a finished run.
 */
package org.deepsam.jobs.session;
