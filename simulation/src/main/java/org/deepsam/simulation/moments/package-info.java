/** The names of moments, and their values on a simulated path. */
package org.deepsam.simulation.moments;
