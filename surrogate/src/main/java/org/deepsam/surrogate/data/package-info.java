/** Moments of observed series, and their covariance. */
package org.deepsam.surrogate.data;
