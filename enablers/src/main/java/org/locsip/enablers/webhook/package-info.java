/** An application's events as CloudEvents, and their delivery to its webhooks. */
package org.locsip.enablers.webhook;
