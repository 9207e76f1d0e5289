/** A model as a plug-in, written against the public contract alone. */
package org.deepsam.examples;
