/** The run directory: who may write to it, what its stages hold, and the record of each run. */
package org.deepsam.jobs.run;
