/**
 * The likelihood of dated series under a solution with Brownian shocks, and the history and
 * forecasts that they imply.
 */
package org.deepsam.simulation.filter;
