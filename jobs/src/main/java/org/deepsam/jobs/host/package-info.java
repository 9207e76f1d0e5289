/**
 * What a job runs on: its console, its file systems, and Spark, whether embedded or under
 * spark-submit.
 */
package org.deepsam.jobs.host;
