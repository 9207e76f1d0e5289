/** Where in the box the draws of a sweep lie. A draw depends on its number alone. */
package org.deepsam.simulation.design;
