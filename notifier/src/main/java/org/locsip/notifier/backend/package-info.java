/** Subscriptions that this server makes to others, as the subscriber of RFC 6665 4.1. */
package org.locsip.notifier.backend;
