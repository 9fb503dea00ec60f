#pragma once

namespace certalign::widgets::shaders {

// VTK's shader cache fills in the //VTK:: lines.
//
// The far plane is at infinity and the near plane at 0.01 pivot distances, so the depth buffer
// holds 1 - 0.01 / depth.

inline constexpr const char* splat_vertex = R"(//VTK::System::Dec
in vec4 place;  // Position and spacing.
in vec4 normal;
in vec4 paint;  // Colour and intensity.
in float value;  // Huge where there is none.

uniform mat3 to_eye;
uniform vec3 eye_shift;
uniform vec2 lens;
uniform vec2 depths;  // One in perspective; Projection::stretch.
uniform vec3 sizes;   // Pixels for a spacing at unit depth; the least and most pixels.
uniform int colour_mode;
uniform vec3 role_colour;
uniform vec3 ramp[9];
uniform vec3 class_colours[12];
uniform vec4 ramp_plane;
uniform vec3 value_scale;  // One over the range, and the tolerance's two limits.
uniform vec3 crop_low;
uniform vec3 crop_high;
uniform vec3 faded_colour;
uniform vec4 slab_plane;  // Gives at most one, in size, within the slab.
uniform vec3 ghost_colour;
uniform int has_ghosts;
uniform mat3 clip_axes;  // With the shift, at most one in size within the clipping box.
uniform vec3 clip_shift;
uniform vec4 ceiling_plane;  // Positive above the cut.
uniform int is_face;

flat out vec4 splat;  // Colour, and the square of the radius that is kept.
out vec4 corner;      // For a face: colour and depth.
out vec3 in_box;

vec3 on_ramp(float share) {
  float at = clamp(share, 0.0, 0.9999) * 8.0;
  return mix(ramp[int(at)], ramp[int(at) + 1], fract(at));
}

void main() {
  vec3 eye = to_eye * place.xyz + eye_shift;
  float sizing = mix(1.0, -eye.z, depths.x);
  float depth = 1.0 - depths.y * (eye.z + 1.0);
  gl_Position = vec4(lens * eye.xy, depths.x > 0.5 ? depth - 0.02 : 1.0 - 0.02 / depth, sizing);
  in_box = clip_axes * place.xyz + clip_shift;
  if (is_face == 0 && (any(greaterThan(abs(in_box), vec3(1.0))) ||
                       dot(ceiling_plane, vec4(place.xyz, 1.0)) > 0.0)) {
    gl_Position = vec4(0.0, 0.0, 2.0, 1.0);
    gl_PointSize = 1.0;
    return;
  }
  if (abs(dot(slab_plane, vec4(place.xyz, 1.0))) > 1.0) {
    // A ghost lies behind everything else. Past the far plane, it is not drawn.
    gl_Position.z = (has_ghosts == 1 ? 0.9999 : 2.0) * sizing;
    gl_PointSize = sizes.y;
    splat = vec4(ghost_colour, 1.0);
    return;
  }
  float pixels = clamp(sizes.x * place.w / sizing, sizes.y, sizes.z);
  gl_PointSize = pixels;

  // The numbers are ColourMode's.
  vec3 base = role_colour;
  if (colour_mode == 1) base = paint.rgb;
  if (colour_mode == 2) base = on_ramp(paint.a);
  if (colour_mode == 3) base = on_ramp(dot(ramp_plane, vec4(place.xyz, 1.0)));
  if (colour_mode == 4) base = on_ramp(value);
  if (colour_mode == 5) base = class_colours[int(clamp(value, 0.0, 11.0))];
  if (colour_mode == 6) {
    base = value > 1e37 ? class_colours[0]
           : value >= value_scale.y && value <= value_scale.z
               ? class_colours[1]
               : on_ramp(0.5 + 0.5 * value * value_scale.x);
  }
  if (colour_mode == 7) base = value > 1e37 ? class_colours[0] : on_ramp(value * value_scale.x);

  // A key light over the left shoulder and a fill from the camera, on whichever side is seen.
  vec3 toward = normalize(mix(vec3(0.0, 0.0, 1.0), -eye, depths.x));
  vec3 facing = normalize(normalize(to_eye[0]) * normal.x + normalize(to_eye[1]) * normal.y +
                          normalize(to_eye[2]) * normal.z);
  facing = faceforward(facing, -toward, facing);
  vec3 key = normalize(vec3(-0.48, 0.48, 0.74));
  float light = 0.50 + 0.40 * max(dot(facing, key), 0.0) + 0.18 * dot(facing, toward);
  float gloss = 0.10 * pow(max(dot(facing, normalize(key + toward)), 0.0), 24.0);
  // Colours that carry a value, or were lit when they were photographed, get less of it.
  vec3 colour = colour_mode == 0 ? base * light + gloss : base * mix(light, 1.0, 0.55);

  // A section sees most surfaces edge on.
  if (slab_plane.xyz != vec3(0.0)) colour = base;
  if (any(lessThan(place.xyz, crop_low)) || any(greaterThan(place.xyz, crop_high))) {
    colour = faded_colour * mix(light, 1.0, 0.6);
  }
  splat = vec4(colour, pixels < 3.0 ? 1.0 : 0.27);
  corner = vec4(colour, depth);
})";

/// Without perspective, the depth buffer's value is not linear across a face.
inline constexpr const char* face_fragment = R"(//VTK::System::Dec
//VTK::Output::Dec
in vec4 corner;
in vec3 in_box;
void main() {
  if (any(greaterThan(abs(in_box), vec3(1.0)))) discard;
  gl_FragDepth = 1.0 - 0.01 / corner.a;
  gl_FragData[0] = vec4(corner.rgb, 1.0);
})";

inline constexpr const char* splat_fragment = R"(//VTK::System::Dec
//VTK::Output::Dec
flat in vec4 splat;
void main() {
  vec2 offset = gl_PointCoord - 0.5;
  if (dot(offset, offset) > splat.a) discard;
  gl_FragData[0] = vec4(splat.rgb, 1.0);
})";

/// Lays the clouds over the background, with eye-dome lighting (Boucheny, "Interactive scientific
/// visualization of large datasets: towards a perceptive-based approach"). VTK's own pass counts
/// the background as a neighbour, which blackens a sparse cloud.
inline constexpr const char* compose_fragment = R"(//VTK::System::Dec
//VTK::Output::Dec
in vec2 texCoord;
uniform sampler2D colours;
uniform sampler2D depths;
uniform vec3 top_colour;
uniform vec3 bottom_colour;
uniform int reach;  // In pixels. Zero turns the lighting off.

float nearness_at(ivec2 pixel) {
  return 1.0 - texelFetch(depths, clamp(pixel, ivec2(0), textureSize(depths, 0) - 1), 0).r;
}

// Opposite neighbours cancel on a plane, however steep, so only creases and edges get a shadow.
float hollow(ivec2 pixel, ivec2 across, float nearness) {
  float around = nearness_at(pixel + across) + nearness_at(pixel - across);
  return clamp(around / nearness - 2.002, 0.0, 0.03);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float depth = texelFetch(depths, pixel, 0).r;
  gl_FragDepth = depth;
  vec3 colour = mix(bottom_colour, top_colour, texCoord.y);
  if (depth < 1.0) {
    colour = texelFetch(colours, pixel, 0).rgb;
    if (reach > 0) {
      float nearness = 1.0 - depth;
      float shadow =
          hollow(pixel, ivec2(reach, 0), nearness) + hollow(pixel, ivec2(0, reach), nearness);
      colour *= 0.5 + 0.5 * exp(-40.0 * shadow);
    }
  }
  gl_FragData[0] = vec4(colour, 1.0);
})";

inline constexpr const char* stroke_vertex = R"(//VTK::System::Dec
in vec3 position;
in vec4 shape;
in vec4 colour;
out vec2 offset;
flat out vec2 extent;
flat out vec4 ink;
void main() {
  gl_Position = vec4(position, 1.0);
  offset = shape.xy;
  extent = shape.zw;
  ink = colour;
})";

inline constexpr const char* stroke_fragment = R"(//VTK::System::Dec
//VTK::Output::Dec
in vec2 offset;
flat in vec2 extent;
flat in vec4 ink;
uniform float pixel_ratio;
void main() {
  float from_axis = length(vec2(max(abs(offset.x) - extent.x, 0.0), offset.y));
  float cover = clamp((extent.y - from_axis) * pixel_ratio + 0.5, 0.0, 1.0);
  gl_FragData[0] = vec4(ink.rgb, ink.a * cover);
})";

}  // namespace certalign::widgets::shaders
