/** The master equation and its solution. This module knows nothing of Spark, files or commands. */
package org.deepsam.solver;
