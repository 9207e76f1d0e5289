/** A trained network, and the master equation with that network for the values. */
package org.deepsam.solver.network;
