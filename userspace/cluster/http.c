// SPDX-License-Identifier: GPL-2.0
/* libcurl brings some 30 libraries, so only the first request loads it. */
#include <ctype.h>
#include <curl/curl.h>
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <string.h>

#include "http.h"

#define CONNECT_TIMEOUT_S 10L

/* Written once, under curl_once. */
static struct {
	CURLcode (*set)(CURL *handle, CURLoption option, ...);
	CURLcode (*perform)(CURL *handle);
	CURLcode (*get)(CURL *handle, CURLINFO info, ...);
	void *(*init)(void);
	const char *(*strerror)(CURLcode code);
	void (*cleanup)(CURL *handle);
} curl;
static pthread_once_t curl_once = PTHREAD_ONCE_INIT;

static void load_curl(void)
{
	void *library = dlopen("libcurl-gnutls.so.4", RTLD_LAZY) ?:
				dlopen("libcurl.so.4", RTLD_LAZY);

	if (!library)
		return;
	curl.init = dlsym(library, "curl_easy_init");
	curl.set = dlsym(library, "curl_easy_setopt");
	curl.perform = dlsym(library, "curl_easy_perform");
	curl.get = dlsym(library, "curl_easy_getinfo");
	curl.strerror = dlsym(library, "curl_easy_strerror");
	curl.cleanup = dlsym(library, "curl_easy_cleanup");
}

bool http_is_url(const char *url)
{
	return (!strncasecmp(url, "http://", 7) ||
		!strncasecmp(url, "https://", 8)) &&
	       !strpbrk(url, "?# \t\r\n") && !strchr("/", strchr(url, '/')[2]);
}

bool http_set_token(struct http *http, const char *text, const char *source,
		    struct problem *problem)
{
	static const char blanks[] = " \t\r\n", mark[] = "\xef\xbb\xbf";
	size_t length = 0;

	text += strncmp(text, mark, strlen(mark)) ? 0 : strlen(mark);
	text += strspn(text, blanks);
	while (text[length] > ' ' && text[length] <= '~')
		length++;
	if (!length || length >= HTTP_TOKEN_MAX ||
	    text[length + strspn(text + length, blanks)])
		return problem_set(
			problem,
			"%s holds no token; give one word of ASCII, of less than %d bytes, without \"Bearer\"",
			source, HTTP_TOKEN_MAX);
	snprintf(http->token, sizeof(http->token), "%.*s", (int)length, text);
	return true;
}

bool http_read_token(struct http *http, const char *path,
		     struct problem *problem)
{
	char text[2 * HTTP_TOKEN_MAX];
	FILE *file = fopen(path, "re");

	if (!file)
		return problem_set(problem, "cannot read the token in %s: %s",
				   path, strerror(errno));
	text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
	fclose(file);
	return http_set_token(http, text, path, problem);
}

char *http_escape(const char *text)
{
	char *escaped = must_alloc(strlen(text) + 1, 3), *to = escaped;

	for (const unsigned char *c = (const void *)text; *c; c++)
		to += snprintf(to, 4,
			       *c < 0x80 && (isalnum(*c) || strchr("-._", *c)) ?
				       "%c" :
				       "%%%02X",
			       *c);
	return escaped;
}

struct transfer {
	const struct http *http;
	struct http_reply *reply;
};

static size_t receive(char *bytes, size_t one, size_t count, void *context)
{
	const struct transfer *transfer = context;
	struct http_reply *reply = transfer->reply;

	if (reply->length + count > transfer->http->most_bytes)
		return 0;
	RESERVE(reply->body, reply->capacity, reply->length + count + 1);
	memcpy(reply->body + reply->length, bytes, count);
	reply->length += count;
	return count;
}

static int tick(void *context, curl_off_t to_get, curl_off_t got,
		curl_off_t to_send, curl_off_t sent)
{
	const struct http *http = context;

	return http->tick && !http->tick(http->context);
}

static bool start(struct http *http, struct problem *problem)
{
	pthread_once(&curl_once, load_curl);
	if (!curl.init)
		return problem_set(
			problem,
			"libcurl is not installed; install libcurl3-gnutls, or your distribution's libcurl");
	http->handle = curl.init();
	if (!http->handle)
		return problem_set(problem, "libcurl fails to set itself up");
	curl.set(http->handle, CURLOPT_NOSIGNAL, 1L);
	curl.set(http->handle, CURLOPT_USERAGENT, "pathmm/" PATHMM_VERSION);
	curl.set(http->handle, CURLOPT_ACCEPT_ENCODING, "gzip");
	curl.set(http->handle, CURLOPT_CONNECTTIMEOUT, CONNECT_TIMEOUT_S);
	curl.set(http->handle, CURLOPT_TIMEOUT, http->timeout_s);
	curl.set(http->handle, CURLOPT_WRITEFUNCTION, receive);
	curl.set(http->handle, CURLOPT_NOPROGRESS, 0L);
	curl.set(http->handle, CURLOPT_XFERINFOFUNCTION, tick);
	curl.set(http->handle, CURLOPT_XFERINFODATA, http);
	if (http->direct)
		curl.set(http->handle, CURLOPT_PROXY, "");
	if (http->ca_file) {
		curl.set(http->handle, CURLOPT_CAINFO, http->ca_file);
		curl.set(http->handle, CURLOPT_CAPATH, NULL);
	}
	if (*http->token) {
		curl.set(http->handle, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
		curl.set(http->handle, CURLOPT_XOAUTH2_BEARER, http->token);
	}
	return true;
}

bool http_request(struct http *http, const char *path, const char *form,
		  struct http_reply *reply, struct problem *problem)
{
	struct transfer transfer = { http, reply };
	char error[CURL_ERROR_SIZE] = "", *url;
	int length = (int)strlen(http->url);
	long sent = 0;
	CURLcode code;

	*reply = (struct http_reply){ 0 };
	RESERVE(reply->body, reply->capacity, 1);
	if (!http->handle && !start(http, problem))
		return false;
	while (length && http->url[length - 1] == '/')
		length--;
	url = must_format("%.*s%s", length, http->url, path);
	curl.set(http->handle, CURLOPT_URL, url);
	free(url);
	if (form)
		curl.set(http->handle, CURLOPT_POSTFIELDS, form);
	else
		curl.set(http->handle, CURLOPT_HTTPGET, 1L);
	curl.set(http->handle, CURLOPT_WRITEDATA, &transfer);
	curl.set(http->handle, CURLOPT_ERRORBUFFER, error);
	code = curl.perform(http->handle);
	curl.set(http->handle, CURLOPT_ERRORBUFFER, NULL);
	if (!code)
		return !curl.get(http->handle, CURLINFO_RESPONSE_CODE,
				 &reply->status);
	curl.get(http->handle, CURLINFO_REQUEST_SIZE, &sent);
	reply->too_much = code == CURLE_WRITE_ERROR ||
			  (code == CURLE_OPERATION_TIMEDOUT && sent);
	if (code == CURLE_WRITE_ERROR)
		return problem_set(problem, "the answer is over %zu MiB",
				   (size_t)(http->most_bytes / MIB));
	return problem_set(problem, "%s", *error ? error : curl.strerror(code));
}

void http_close(struct http *http)
{
	if (http->handle)
		curl.cleanup(http->handle);
	http->handle = NULL;
}
