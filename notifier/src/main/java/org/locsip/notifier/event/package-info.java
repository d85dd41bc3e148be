/**
 * The subscription engine: the RFC 6665 notifier that every event package shares. Start with {@link
 * org.locsip.notifier.event.NotifierSubscription}.
 */
package org.locsip.notifier.event;
