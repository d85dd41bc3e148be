/** Starts what the settings ask for around the notifier: a class for each system. */
package org.locsip.server.setup;
