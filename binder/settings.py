"""Settings for Jupyter's server and for Voila, so that no kernel outlives its visitor."""

c = get_config()  # noqa: F821

c.MappingKernelManager.cull_idle_timeout = 1800
c.MappingKernelManager.cull_interval = 60
c.MappingKernelManager.cull_connected = True


def set_xsrf_cookie(request, **_):
    """A page that is closed or reloaded needs this cookie to shut its kernel down."""
    request.xsrf_token  # noqa: B018


c.VoilaConfiguration.prelaunch_hook = set_xsrf_cookie
