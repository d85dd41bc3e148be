/** What HELD, MLP and GPM share: an XML question over HTTP, and its answer. */
package org.locsip.enablers.http;
