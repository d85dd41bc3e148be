/** Reads JSON from outside: strictly, within limits, and with errors that name the place. */
package org.locsip.api.json;
