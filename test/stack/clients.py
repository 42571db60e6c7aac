"""Prints what Electricity Maps' SDK and Prometheus' parser read from the server at the given address."""
import json
import sys
import urllib.request

import openapi
from electricitymaps.client import ElectricityMapsClient
from openapi.api.carbon_intensity_api import CarbonIntensityAPI
from prometheus_client.parser import text_string_to_metric_families

base, token, start, end = sys.argv[1:]


def api_with(key):
    return openapi.ApiClient(openapi.Configuration(host=base + "/v3", api_key={"authToken": key}))


def points(rows):
    return [{"datetime": row.dt, "carbonIntensity": row.carbon_intensity} for row in rows]


def refusal(key, zone):
    try:
        ElectricityMapsClient(api_with(key)).carbon_intensity.latest(zone_key=zone)
    except openapi.ApiException as error:
        return error.status


client = ElectricityMapsClient(api_with(token)).carbon_intensity
# The SDK's short form has no past-range.
past = CarbonIntensityAPI(api_with(token)).get_carbon_intensity_past_range(start=start, end=end, zone_key="DE")
scrape = urllib.request.Request(base + "/metrics", headers={"Authorization": "Bearer " + token})
metrics = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(scrape).read().decode()
print(json.dumps({
    "latest": points([client.latest(zone_key="DE")]),
    "history": points(client.history(zone_key="DE").history),
    "forecast": points(client.forecast(zone_key="DE", horizon_hours=48).forecast),
    "range": points(past.data),
    "refusals": [refusal("wrong", "DE"), refusal(token, "XX"), refusal(token, "FR")],
    "metrics": [[*sample[:3], family.type] for family in text_string_to_metric_families(metrics) for sample in family.samples],
}))
