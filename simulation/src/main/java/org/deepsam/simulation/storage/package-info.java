/**
 * Whole-file reads and writes on any Hadoop file system, with checksums. Drivers and executors
 * share it.
 */
package org.deepsam.simulation.storage;
