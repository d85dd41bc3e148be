/** What the notifier asks of the systems around it. No call waits for the network. */
package org.locsip.notifier.enabler;
