{% macro option(name, value) %}<Option type="QString" name="{{ name }}" value="{{ value }}"/>{% endmacro %}
{% macro stroke(rule, level) %}
<layer class="SimpleLine" enabled="1" pass="{{ level }}"><Option type="Map">
  {{ option("line_color", rule.line) }}{{ option("line_width", rule.width) }}{{ option("capstyle", "flat") }}
  {{ option("use_custom_dash", 1 if rule.dash else 0) }}{{ option("customdash_unit", "Point") }}
  {{ option("customdash", (rule.dash or "1 1").replace(" ", ";")) }}
</Option></layer>
{% endmacro %}
{% macro symbol(name, rule, dimension, level) %}
<symbol name="{{ name }}" type="{{ ['marker', 'line', 'fill'][dimension] }}" alpha="1" clip_to_extent="1">
{% if dimension == 0 %}
<layer class="SimpleMarker" enabled="1" pass="{{ level }}"><Option type="Map">
  {{ option("name", "circle") }}{{ option("size", rule.size) }}{{ option("color", rule.fill or "#ffffff") }}
  {{ option("outline_color", rule.line) }}{{ option("outline_width", [rule.width, 0.4]|min) }}
</Option></layer>
{% else %}
{% if dimension == 2 and rule.fill %}
<layer class="SimpleFill" enabled="1" pass="{{ level }}"><Option type="Map">
  {{ option("color", rule.fill) }}{{ option("outline_style", "no") }}
</Option></layer>
{% endif %}
{{ stroke(rule, level) }}
{% endif %}
</symbol>
{% endmacro %}
<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology">
{% if merged %}<renderer-v2 type="mergedFeatureRenderer">{% endif %}
<renderer-v2 type="RuleRenderer" symbollevels="1">
<rules key="root">
{% for rule, dimension in rules %}
<rule key="rule{{ loop.index0 }}" symbol="{{ loop.index0 }}" label="{{ rule.label }}" filter="{{ rule.condition }}" checkstate="{{ rule.shown|int }}"/>
{% endfor %}
</rules>
<symbols>
{% for rule, dimension in rules %}
{{ symbol(loop.index0, rule, dimension, loop.revindex0) }}
{% endfor %}
</symbols>
</renderer-v2>
{% if merged %}</renderer-v2>{% endif %}
<layerOpacity>{{ opacity }}</layerOpacity>
</qgis>
