/** Runs graphs on buffers that are allocated once. Each engine is in a package beneath this one. */
package org.deepsam.solver.engine;
