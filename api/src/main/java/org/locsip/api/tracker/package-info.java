/** The routes on which tracker apps report. */
package org.locsip.api.tracker;
