/** Bayesian estimation: priors, the mode, and weighted draws from the posterior. */
package org.deepsam.surrogate.posterior;
