/** Reads a parsed configuration, checking each value and noticing keys that nothing reads. */
package org.deepsam.solver.config;
