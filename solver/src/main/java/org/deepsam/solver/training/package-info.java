/** Fits the network to the master equation on a region that is fixed in advance. */
package org.deepsam.solver.training;
